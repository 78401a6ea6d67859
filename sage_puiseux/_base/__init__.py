"""What every layer may use: the options, the lock, and our view of Sage."""
