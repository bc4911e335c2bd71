name: kibilint
description: Find misused units in docs, Python, notebooks and comments in any language
inputs:
  paths:
    description: Files and folders to check, one on each line
    default: "."
  since:
    description: Report only on lines changed since the merge base with this ref
    default: ""
  baseline:
    description: Report only the findings that this file does not list
    default: ""
  format:
    description: The output format
    default: github
  output-file:
    description: Write the findings to this file
    default: ""
  args:
    description: Further flags, separated by spaces
    default: ""
  python-version:
    description: The Python to run kibilint on, 3.11 or later
    default: "3.13"
runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v5
      with:
        python-version: ${{ inputs.python-version }}
        # The job's later steps keep their own Python.
        update-environment: false
    - name: Install kibilint
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        # Neither Python nor what pip starts may import from the checked tree.
        cd "$RUNNER_TEMP"
        unset PYTHONPATH
        # In a container, Python cannot find its own library unless it is told where that is.
        export LD_LIBRARY_PATH="${PYTHON%/*}/../lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        "$PYTHON" -I -m pip install --quiet --target "$RUNNER_TEMP/kibilint" "$GITHUB_ACTION_PATH"
    # Inputs reach the script through the environment, so none of them is ever read as code.
    - name: Run kibilint
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_SINCE: ${{ inputs.since }}
        INPUT_BASELINE: ${{ inputs.baseline }}
        INPUT_FORMAT: ${{ inputs.format }}
        INPUT_OUTPUT_FILE: ${{ inputs.output-file }}
        INPUT_ARGS: ${{ inputs.args }}
      run: |
        command=(check "--format=$INPUT_FORMAT")
        if [ -n "$INPUT_SINCE" ]; then command+=("--since=$INPUT_SINCE"); fi
        if [ -n "$INPUT_BASELINE" ]; then command+=("--baseline=$INPUT_BASELINE"); fi
        if [ -n "$INPUT_OUTPUT_FILE" ]; then command+=("--output-file=$INPUT_OUTPUT_FILE"); fi
        set -f
        command+=($INPUT_ARGS --)
        while IFS= read -r path; do
          if [ -n "$path" ]; then command+=("$path"); fi
        done <<< "$INPUT_PATHS"
        export LD_LIBRARY_PATH="${PYTHON%/*}/../lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        # -P keeps the checked tree off the import path.
        PYTHONPATH="$RUNNER_TEMP/kibilint" "$PYTHON" -P -m kibilint "${command[@]}"
