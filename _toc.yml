format: jb-book
root: index
parts:
  - caption: The problem and the algorithm
    numbered: 2
    chapters:
      - file: chapters/01-static-model
      - file: chapters/02-bandits
      - file: chapters/03-virtual-width
      - file: chapters/04-zooming
      - file: chapters/05-when-zooming-wins
  - caption: The theory
    numbered: 2
    chapters:
      - file: chapters/06-high-low
      - file: chapters/07-regret
      - file: chapters/08-why-it-works
  - caption: Experiments and applications
    numbered: 2
    chapters:
      - file: chapters/09-simulations
      - file: chapters/10-reproduction
      - file: chapters/11-pricing
  - caption: Beyond the paper
    numbered: 2
    chapters:
      - file: chapters/12-better-learner
      - file: chapters/13-real-workers
      - file: chapters/14-model-on-trial
  - caption: Open problems
    numbered: 2
    chapters:
      - file: chapters/15-proven-learner
      - file: chapters/16-budgets
      - file: chapters/17-simple-contracts
      - file: chapters/18-open-problems
  - caption: For a course
    chapters:
      - file: chapters/teaching/assignments
      - file: chapters/teaching/guide
      - file: chapters/teaching/grading
      - file: chapters/teaching/gradebook
      - file: chapters/teaching/own-assignment
  - caption: How to
    chapters:
      - file: chapters/how-to/run-the-notebooks
      - file: chapters/how-to/your-own-task
      - file: chapters/how-to/many-cores
      - file: chapters/how-to/publish
      - file: chapters/how-to/cite
  - caption: Reference
    chapters:
      - file: chapters/reference/glossary
      - file: chapters/reference/notation
      - file: chapters/reference/rules
      - file: chapters/reference/paper-map
      - file: chapters/reference/paper-notes
      - file: chapters/reference/regret-notes
      - file: chapters/reference/studies
      - file: chapters/reference/code
      - file: chapters/reference/api
      - file: chapters/reference/performance
      - file: chapters/reference/bibliography
