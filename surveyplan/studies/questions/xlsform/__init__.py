"""Questions as XLSForm, the spreadsheet layout of ODK, KoboToolbox and SurveyCTO."""
