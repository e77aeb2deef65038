"""The sequencer, which flies a mission phase by phase, and the way in which a phase is declared."""
