"""What a person leaves outside their own sessions, which an erasure must find.

Recordings go only on the evidence of their content and history. A name alone never costs a
recording, and whatever may be someone else's stays and is reported.
"""
