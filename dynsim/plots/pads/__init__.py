"""Pictures and tables of what each pad went through."""
