from camqc.cli.main import main

raise SystemExit(main())
