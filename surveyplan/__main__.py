from surveyplan.cli import main

main()
