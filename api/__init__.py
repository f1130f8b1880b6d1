"""REST v1 and OpenRosa: thin layers over the services in `surveyplan`."""
