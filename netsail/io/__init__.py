"""Result folders, downloads, plug-ins, and conversions to astropy and boinor."""
