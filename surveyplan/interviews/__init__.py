"""The three ways to interview: the phone app, ODK Collect and paper."""
