"""What all sensors share: how one is declared, the truth that it looks at, and the reading that it gives."""
