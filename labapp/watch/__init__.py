"""Follows a test for people who are away from the rig: a read-only page, and notifications.

Each of the two is a *service*: a process of its own that only watches the station, and that
outlives the window or the command that started it. Front ends start with ``services``.
"""
