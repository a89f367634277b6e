#!/usr/bin/env python
from windsite.cli import main

if __name__ == "__main__":
    main()
