"""The book outside Jupyter: a static site, slide decks and figure files, all made from the notebooks.

This layer has no public Python names. Use it through ``dipkit site``, ``dipkit slides`` and ``dipkit figures``.
"""
