"""The three compiled loops. Each advances the same `CraftState`, in more or less detail."""
