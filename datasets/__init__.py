"""Readers and writers of users' files, and built-in samples."""
