"""The workbench: a page in the user's browser, and the local server that answers it.

The page keeps all inputs, and sends them with each request. So the server has no state that a
reload could lose or a second tab could disturb.
"""
