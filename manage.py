#!/usr/bin/env python
"""The `surveyplan` command under the name that Django users expect."""

from surveyplan.cli import main

if __name__ == "__main__":
    main()
