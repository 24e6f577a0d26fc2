"""How each family of detectors takes a picture and words its answer."""
