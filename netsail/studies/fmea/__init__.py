"""Every failure mode in every phase, each judged against the nominal run."""
