type: protocol
format: 1
name: Irregular, earthquake-like history
source: Made up for labapp, with a build-up, a strong pulse and a decay about an offset. It is no recorded response.
specimen: usami-2010
rate: 1 mm/s
steps:
  - peaks: [0.6 dy, -0.9 dy, 1.8 dy, -1.4 dy, 3.2 dy, -4.6 dy, 2.1 dy, -2.7 dy]
  - peaks: [9.5 dy, -13 dy, 17 dy, -6.5 dy, 4.2 dy, -10.5 dy, 12.4 dy, 1.5 dy, 8.3 dy, -5.2 dy]
  - peaks: [7.1 dy, -1.8 dy, 5.6 dy, 0.4 dy, 4.9 dy, 1.1 dy, 3.8 dy, 1.7 dy, 3.3 dy, 2.1 dy]
