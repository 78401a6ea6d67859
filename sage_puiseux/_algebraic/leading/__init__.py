"""The first terms in order, and the operations that need the leading one."""
