-- Loads stored flows into the Historical interface. The Interface page has the same as a tab.
local loader = require 'ui.history.loader'
local page = require 'ui.page'

page.show({
  title = 'Historical',
  build = function()
    local historical = loader.interface()
    return {
      subtitle = 'Load past flows, and use every page on them',
      live = historical and historical.load.state == 'loading',
      loader.build(),
    }
  end,
})
