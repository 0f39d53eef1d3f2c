return {
  order = 80,
  label = 'History',
  live = false,
  build = function() return (require('ui.history.rates').build({})) end,
}
