"""A study's methods in words, written from its protocol and from an analysis's settings."""

from scoring.publishing.prose.analysis import analysis_paragraphs
from scoring.publishing.prose.collection import collection_paragraphs

__all__ = ["analysis_paragraphs", "collection_paragraphs"]
