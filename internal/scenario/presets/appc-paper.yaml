# Table 2 of the APPC paper. These are the defaults, so there is nothing to set.
