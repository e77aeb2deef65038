"""The devices put together: the whole state of one craft, its `[craft]` table, its assembly and its shape."""
