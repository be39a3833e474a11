"""Lessons: the text files in this folder or a teacher's own, and their reader."""
