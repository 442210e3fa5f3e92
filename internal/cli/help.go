package cli

const help = `Kaplan optimises a spreadsheet model, and proves how good the answer is.

Usage:
  kaplan [FILE]               open the window
  kaplan solve FILE           solve a model
  kaplan check FILE           give its size, convexity and problems, without solving
  kaplan sweep FILE --parameter NAME --from A --to B --steps N
                              solve it at N values of a parameter, from A to B
  kaplan convert FILE OUT     write it as .xlsx, .mps or .lp, by the ending of OUT
  kaplan template FILE.xlsx   write a model to fill in
  kaplan examples [FOLDER]    list the examples, or copy them into a folder
  kaplan --help | --version

FILE is a workbook (.xlsx, .xlsm, .xls or .ods) with a table model or a Solver set-up,
a CSV file, a folder of them, an MPS or LP file, or an example such as example:portfolio.

Flags for solve, check, sweep and convert, before or after FILE:
  --json                      print one JSON object (not for convert)
  --set NAME=VALUE            change a parameter, or a cell such as Plan!B2; may repeat
  --sheet NAME                choose among a workbook's Solver models
  --relation '<='             the direction of Ax and b, for a model of only c, A and b

Flag for solve:
  --sensitivity               add ranges, ties, and the repair of an infeasible model

Flags for sweep; give the first four twice for a two-way sweep:
  --parameter NAME --from A --to B --steps N
  --follow NAME               show a cell, a variable or a constraint, not the objective

Flag for check:
  --recalculate               compute every formula, and compare with its saved value

Flags for solve and sweep:
  -o REPORT.xlsx              write the report; nothing is written without it
  --method auto|kaplan|kelley auto is the fastest; the others are those of the paper
  --gap 1e-6                  stop when the bounds are this close, relatively
  --time-limit 60s            stop after this long, keeping the best answer
  --max-iterations N          stop after this many iterations
  --interior auto|V1,V2,...   find the interior point x*, or use this one

A workbook's password is taken from KAPLAN_PASSWORD, or else asked for.
Ctrl-C stops a solve and keeps the best answer so far.

Exit codes:
  0 optimal    1 a fault in the file    2 a wrong command line    3 infeasible
  4 unbounded  5 stopped early          6 not convex: the best point found
`
