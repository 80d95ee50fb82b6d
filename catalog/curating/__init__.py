"""What staff decide about links and themes. Each decision is a change that alters no record."""
