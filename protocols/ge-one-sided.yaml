type: protocol
format: 1
name: Steel pier, growing one-sided cycles (No. 5)
source: After Ge, Fujie and Iwata 2010, test No. 5. The targets and the rate are assumed.
specimen: ge-5
rate: 0.5 mm/s                 # assumed
steps:
  - one-sided: {from: 1 dy, step: 1 dy, to: 10 dy}
  - peaks: [11 dy]             # half cycle 21, the last that the paper names
