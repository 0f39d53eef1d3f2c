-- The tabs of a host or an interface: a file each in host_tabs/ or interface_tabs/, named after its `page` parameter.
local folder = require 'ui.folder'
local list = require 'ui.list'
local parts = require 'ui.parts'
local url = require 'ui.url'

local tabs = {}

--- Adds the strip and the chosen tab to a view for `page.show`. `params` are what every tab's link keeps.
--- A tab is {order, label, build = function(subject), visible = function(subject), live, aliases}.
function tabs.fill(view, folder_name, subject, params)
  local entries = folder.entries(folder_name, subject)
  local wanted = url.param('page')
  local chosen = list.find(entries, function(tab) return tab.name == wanted end)
    or list.find(entries, function(tab)
      return list.find(tab.aliases, function(name) return name == wanted end)
    end)
    or entries[1]
  view.tabs = parts.tabs(
    'Views',
    list.map(entries, function(tab)
      params.page = tab ~= entries[1] and tab.name
      return { text = tab.label, href = url.page(url.script, params), current = tab == chosen }
    end)
  )
  view.live = chosen.live
  view[#view + 1] = chosen.build(subject)
  return view
end

return tabs
