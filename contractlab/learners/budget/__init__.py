"""BudgetLearner (chapter 16): the learner, its purse, and the tails that candidates share."""
