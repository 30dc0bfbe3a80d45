import sys

from malariafit.commands.main import main

sys.exit(main())
