"""An organisation's usual contract terms, in general and for each supplier."""
