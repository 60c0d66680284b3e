"""Delay-tolerant networking: contacts, routers and deliveries."""
