"""From any number of samples to the few that a screen can show. No Qt here."""
