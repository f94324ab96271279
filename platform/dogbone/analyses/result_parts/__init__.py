"""Parts of results that several kinds have. They stand apart so that no kind loads another to read them."""
