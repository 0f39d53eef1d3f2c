-- Menu entries, tabs, panels and footer parts are found by listing a folder, so that adding one means adding a file.
local list = require 'ui.list'

local folder = {}

--- What the files in modules/ui/NAME return, by `order`. A file returns one entry or an array of them. An entry
--- gets its file's name as `name` unless it has one, and is left out if its `visible(subject)` says so.
function folder.entries(name, subject)
  local entries = {}
  for _, file in ipairs(list.keys(ntop.readdir(ntop.getDirs().installdir .. '/scripts/lua/modules/ui/' .. name))) do
    local stem = file:match('^([%w_-]+)%.lua$')
    local returned = stem and require('ui.' .. name .. '.' .. stem) or {}
    for _, entry in ipairs(returned.order and { returned } or returned) do
      entry.name = entry.name or stem
      if not entry.visible or entry.visible(subject) then entries[#entries + 1] = entry end
    end
  end
  table.sort(entries, function(a, b) return a.order < b.order or a.order == b.order and a.name < b.name end)
  return entries
end

--- What each entry's `build(subject)` returns.
function folder.build(name, subject)
  return list.map(folder.entries(name, subject), function(entry) return entry.build(subject) end)
end

return folder
