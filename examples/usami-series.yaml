type: series
format: 1
name: Flat steel cores, after Usami and Sato 2010
specimen: usami-2010
tests:
  - {file: fe-1.labrec, label: FE-1.0}
  - {file: fe-2.labrec, label: FE-2.0}
  - {file: fe-3.labrec, label: FE-3.0}
  - {file: fe-4.labrec, label: FE-4.0}
  - {file: fe-r.labrec, label: FE-R, fit: false}    # its amplitude changes
figures:
  - name: loops
    kind: hysteresis
    caption: Mean stress and strain
    axes: stress-strain
    x_range: [-5, 5]
    size: [174 mm, 95 mm]
    legend: right
  - name: steady-loops
    kind: hysteresis
    caption: The fifth cycle at each amplitude
    tests: [FE-1.0, FE-2.0, FE-3.0, FE-4.0]
    axes: stress-strain
    cycles: 7                    # after two cycles at the yield deformation
    x_range: [-5, 5]
    size: [87 mm, 85 mm]
    black_and_white: true
  - name: fatigue-parts          # their Figure 9
    kind: fatigue
    caption: The fatigue curve, with its elastic and plastic parts
    show: [parts]
    size: [87 mm, 85 mm]
    black_and_white: true
  - name: fatigue-published      # their Figure 10
    kind: fatigue
    caption: The fatigue curve beside the published ones
    show: [published]
    size: [87 mm, 85 mm]
    black_and_white: true
  - name: fatigue-design
    kind: fatigue
    caption: The fatigue curve, its confidence band and the design curve
    show: [confidence, design]
    size: [87 mm, 85 mm]
    black_and_white: true
