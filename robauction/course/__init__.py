"""The six lessons: their mathematics, sentences, questions and exercises. Every example is invented."""
