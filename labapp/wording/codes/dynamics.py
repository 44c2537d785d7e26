"""Message codes and texts for ground motions, structures and their dynamic responses."""

from labapp.wording.catalogue import N_

TEXTS = {
    "artificial-seed": N_(
        "“{name}” names no artificial motion. Write a whole number straight after the colon, such "
        "as artificial:3."
    ),
    "motion-unrecognised": N_(
        "No ground motion was found in this file. Give an agency's own text file, such as PEER "
        "AT2, K-NET, JMA, ESM or COSMOS, or text with columns of time and acceleration."
    ),
    "motion-no-count-or-step": N_(
        "The header that begins here lacks the number of samples or the time step. Restore it, or "
        "download the file again."
    ),
    "motion-raw": N_(
        "This file holds raw readings, in counts or at uneven times. Give the agency's corrected "
        "file (volume 2) of the same earthquake."
    ),
    "motion-uncorrected": N_(
        "{name} is uncorrected, so its baseline may be off. Use the agency's corrected file if "
        "there is one."
    ),
    "motion-read-across": N_(
        "The {width} values on each line of {name} were read as samples that follow each other. "
        "If they are columns, choose one with --column, or with “column” in a protocol."
    ),
    "motion-which-channel": N_(
        "The file has the channels {channels}. Choose one by its number with --column, or with "
        "“column” in a protocol."
    ),
    "motion-column-unknown": N_(
        "“{column}” does not name one column or channel of this file. Choose from {columns}."
    ),
    "motion-column-is-time": N_(
        "The column “{column}” holds the time. Choose the column of the acceleration."
    ),
    "motion-turned": N_(
        "The channel of {name} that was taken for {given} has the direction {direction}, which is "
        "{angle:g}° off that axis. It was not rotated."
    ),
    "motion-file-too-long": N_(
        "The file has more than {most} numbers or lines. Shorten the motion, or resample it at a "
        "longer step."
    ),
    "motion-line-too-long": N_(
        "This line has more than {most} characters. Put each sample on a line of its own."
    ),
    "motion-many-channels": N_("The file has more than {most} channels. Keep only those you need."),
    "motion-empty": N_("The motion has fewer than two samples. Check that the file is complete."),
    "motion-header": N_(
        "The header's “{label}” is missing or cannot be read. Restore it, or download the file "
        "again."
    ),
    "motion-short": N_(
        "The file has {found} samples, fewer than the {stated} that its header states. It has been "
        "cut short: download or copy it again."
    ),
    "motion-surplus": N_(
        "{name} has {found} values, but its header states {stated}. The rest were left out."
    ),
    "motion-last-line": N_(
        "Line {line} at the end of {name} is no whole sample, and was left out."
    ),
    "motion-hole": N_(
        "Line {line} of {name} holds no value, and was skipped. If a sample is missing there, put "
        "it back."
    ),
    "motion-not-number": N_(
        "“{text}” has a value that is missing or is not a finite number. Correct this line."
    ),
    "motion-ragged": N_(
        "This line has {found} values, where the others have {usual}. Correct it; if it is a "
        "header, start it with #."
    ),
    "motion-many-columns": N_(
        "There are {columns} columns, and it is not clear which is the acceleration. Choose it "
        "with --column, or with “column” in a protocol. If the samples run across the lines, put "
        "their number and the time step on a line above them."
    ),
    "motion-not-acceleration": N_(
        "The header shows that these values are not accelerations. Give the file that has the "
        "accelerations of the same record."
    ),
    "motion-unlabelled": N_(
        "The count of samples shows that “{text}” is no sample, but nothing says what it is. If it "
        "belongs to the header, start its line with #. If it is a sample, correct the count."
    ),
    "motion-first-value": N_(
        "“{text}” in line {line} of {name} was read as a sample, but may be the count of samples "
        "or the time step. If it is, start its line with #."
    ),
    "motion-no-unit": N_(
        "The file gives no unit for the acceleration. Give g, gal or m/s2 with --unit, or with "
        "“unit” in a protocol."
    ),
    "motion-no-step": N_(
        "The file gives no time step. Give it with --dt, or with “dt” in a protocol."
    ),
    "motion-unit-unknown": N_("“{unit}” is not a unit of acceleration. Use g, gal or m/s2."),
    "motion-unit-differs": N_(
        "The motion's file states the unit {found}, which was used instead of the given {given}."
    ),
    "motion-step-differs": N_(
        "The motion's file has a time step of {found:g} s, which was used instead of the given "
        "{given:g} s."
    ),
    "motion-step-range": N_(
        "The time step (dt) is {dt:g} s, and must be from {low:g} to {high:g} s. Check that it is "
        "in seconds."
    ),
    "motion-uneven": N_(
        "The times are uneven: {time} follows {before}, where the usual step is {usual:.6g}. Put "
        "back any missing rows, or resample the motion at an even time step."
    ),
    "motion-time-back": N_(
        "The times are uneven and do not rise: {time} follows {before}. Check that this column is "
        "the time, and that no row is repeated or out of order."
    ),
    "motion-which-component": N_(
        "The file has the components {components}. Choose one with --component, or with "
        "“component” in a protocol."
    ),
    "motion-component-differs": N_(
        "This file holds the {found} component, but {given} was asked for. Give that component's "
        "own file."
    ),
    "motion-one-component": N_("{name} holds one component only, so the choice was not used."),
    "motion-borehole": N_(
        "{name} was recorded down a borehole. The files from the surface end in NS2, EW2 and UD2."
    ),
    "motion-peak-differs": N_(
        "The peak of {name} is {found:.3f} gal, but its header states {stated:.3f} gal. The file "
        "may have been edited or damaged."
    ),
    "motion-drifts": N_(
        "The velocity of {name} drifts away from zero, so its PGV is in doubt. Correct its "
        "baseline before scaling it by PGV."
    ),
    "motion-suspect": N_(
        "The motion peaks at {pga:.3g} g, which is beyond real earthquakes. Check its unit and "
        "its scale."
    ),
    "motion-too-strong": N_(
        "The acceleration is over {most:g} m/s². Check the values, their unit and the scale."
    ),
    "motion-too-long": N_(
        "The motion has more than {most} samples. Shorten it, or resample it at a longer step."
    ),
    "motions-count": N_("Give from 1 to {most} motions."),
    "gap-invalid": N_("The gap between motions is {value:g} s. Give from 0 to 3600 s."),
    "scaling-twice": N_("The motion is scaled in two ways. Give only one of scale, pga and pgv."),
    "scaling-invalid": N_(
        "A motion cannot be scaled with {value:g}. Give a scale other than zero, or a PGA or PGV "
        "above zero."
    ),
    "scaling-still": N_("{name} does not move, so it cannot be scaled to a peak. Check the file."),
    "damping-invalid": N_("The damping is {value:g} %. Give at least 0 % and less than 100 %."),
    "storeys-count": N_("A frame has from 1 to {most} storeys. List them from the ground up."),
    "spring-key-unused": N_("“{key}” belongs to “model: {model}”. Remove it, or use that model."),
    "dampers-specimen-and-spring": N_(
        "The specimen's model is the damper, so “{key}” has no effect. Remove it, or “specimen”."
    ),
    "dampers-without-support": N_(
        "η, Eη and the ductility are those of the whole damper spring (storey {storeys}). If its "
        "stiffness includes a support, the panel's own values are greater, often many times. Give "
        "the panel's own “stiffness”, and the “support” beside it."
    ),
    "dampers-broken": N_(
        "The Miner sum reaches 1 in the dampers of storey {storeys}. They would break, but the "
        "calculation lets them go on carrying load, so the real drift may be greater."
    ),
    "study-empty": N_("There is nothing to run. Give at least one motion."),
    "study-too-large": N_(
        "At most {motions} motions and {runs} runs fit into one table. Split them into several."
    ),
    "study-level-invalid": N_("“{text}” is not a number. Type the levels like this: 25 50 75"),
    "study-option": N_(
        "{option} belongs to one response, not to a table of many. Leave it out, or give one "
        "motion and one scale."
    ),
    "study-of-run": N_("{name} × {scale:.4g}: {warning}"),
    "study-collapsed": N_("The structure collapses at {time:.2f} s."),
    "study-storey-collapsed": N_("Storey {storey} collapses at {time:.2f} s."),
    "dampers-of-specimen": N_("{name}: {warning}"),
    "structure-caution": N_("The structure's file says: {text}"),
    "storey-not-frame": N_("Only a frame has storeys to choose from. Leave the storey out."),
    "storey-unknown": N_("There is no storey {storey}. Choose one from 1 to {storeys}."),
    "storey-chosen": N_(
        "Storey {storey} works hardest, so its history is used. Give “storey” to choose another."
    ),
    "response-collapsed": N_(
        "The structure collapses at {time:.2f} s, so there is no protocol. Scale the motion down, "
        "or strengthen the structure."
    ),
    "response-storey-collapsed": N_(
        "Storey {storey} collapses at {time:.2f} s, so there is no protocol. Scale the motion "
        "down, or strengthen the storey."
    ),
    "response-diverged": N_(
        "The response fails to converge at {time:.2f} s, so there is no protocol. Check the "
        "structure's values, or scale the motion down."
    ),
    "response-too-long": N_(
        "The structure's period is too short for so long a motion. Check its masses and "
        "stiffnesses, give it some damping, or shorten the motion."
    ),
    "response-no-peaks": N_(
        "The response never moves further than the gate, so it has no peaks. Check the motion, or "
        "give a smaller gate."
    ),
    "response-gate": N_(
        "A gate of {gate:.3g} mm drops {dropped} small reversals of the response, and with them "
        "{damage:.2f} % of its fatigue damage."
    ),
    "response-gate-negative": N_("The gate is {text}. Give zero or more."),
    "similitude-invalid": N_(
        "The similitude cannot be “{text}”. Give “yield”, or a factor above zero such as 0.125 or "
        "1/8."
    ),
    "similitude-needed": N_(
        "A pier's response needs “similitude”, since a specimen is seldom full size. Add "
        "“similitude: yield”, or a factor."
    ),
    "similitude-full-size": N_(
        "The peaks are those of the pier at full size. For a smaller specimen, give --specimen "
        "and --similitude yield, or a factor."
    ),
    "response-source": N_(
        "Response of {structure} to {motion}, scaled by {scale:.6g}; similitude {similitude:.6g}."
    ),
    "response-source-storey": N_("The history is that of storey {storey}."),
    "response-out-is-input": N_(
        "Writing here would replace a record, or a file that the response needs. Choose another "
        "name."
    ),
    "similitude-elastic": N_(
        "Similitude by yield needs a structure that yields. Give it a yield_strength, or give the "
        "similitude as a factor."
    ),
    "similitude-no-specimen": N_(
        "Similitude by yield needs a specimen with a yield_deformation. Name one, or give the "
        "similitude as a factor."
    ),
}
