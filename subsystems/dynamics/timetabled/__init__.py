"""Flight in which the loads come and go: by a timetable of modes, or at the word of a user's device."""
