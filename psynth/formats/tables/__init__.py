"""Truth tables and state tables, as spreadsheets, Markdown and logic tools write them.

Reading has three steps. `cells`, `sheets` and `workbooks` find the cells. `columns`, `sides`, `state` and
`named_states` give each column a role. And `checks` accepts that reading only if nothing speaks against it; otherwise
`hints` asks, and offers the flags that would settle it.
"""
