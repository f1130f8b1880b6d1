"""The default method: sample until the seeds stand out from the noise, then certify them."""
