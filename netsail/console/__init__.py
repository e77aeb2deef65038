"""The console in the browser: a thin server over drills, designs and results."""
