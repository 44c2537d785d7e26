"""The service that sends notifications. Only its process loads Apprise."""
