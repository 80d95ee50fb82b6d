#!/usr/bin/env python3
from unioncat.cli import main

if __name__ == "__main__":
    main()
