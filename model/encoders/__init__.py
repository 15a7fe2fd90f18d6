"""Systematic encoders. All give the same codewords, with the message at ``Code.message_positions``."""
