"""The outbox of e-mail, and sending from it. It knows nothing of what the messages say."""
