-- What surrounds every page: the menu, the top bar, the banner and the status bar.
local data = require 'ui.data'
local folder = require 'ui.folder'
local format = require 'ui.format'
local list = require 'ui.list'
local url = require 'ui.url'

local frame = {}

local MENU_GROUPS = { 'Traffic', 'Maps', 'History', 'Manage' }
local MAX_BANNER_PROBLEMS = 3

local function menu_groups(section)
  local groups, by_name = {}, {}
  local function group_named(name)
    if not by_name[name] then
      by_name[name] = { name = name, items = {} }
      groups[#groups + 1] = by_name[name]
    end
    return by_name[name]
  end
  for _, name in ipairs(MENU_GROUPS) do
    group_named(name)
  end
  for _, entry in ipairs(folder.entries('menu')) do
    if data.is_admin or not entry.admin then
      local current = entry.script == section
      local item = { label = entry.label, icon = entry.icon, href = url.page(entry.script), current = current }
      table.insert(group_named(entry.group).items, item)
    end
  end
  return list.map(groups, function(group) return #group.items > 0 and group end)
end

local function interface_choices(section)
  return list.map(
    wiretop.get('/interfaces'),
    function(summary)
      return {
        id = summary.id,
        title = data.interface_title(summary),
        kind = summary.paused and 'paused' or summary.type,
        href = url.page(section, { ifname = summary.name }),
        current = data.interface and summary.id == data.interface.id,
      }
    end
  )
end

--- The data of templates/frame/top.html. `section` is the script of the menu entry to mark.
function frame.top(section)
  local groups = menu_groups(section)
  local in_menu = list.find(groups, function(group)
    return list.find(group.items, function(item) return item.current end)
  end)
  return {
    groups = groups,
    interfaces = interface_choices(in_menu and section or 'index'),
    units = format.units,
    url = url,
  }
end

--- Only administrators may see the whole system; others see what is wrong with their interface.
local function current_problems()
  -- The System page lists them all itself.
  if url.script == 'system' then return {} end
  if not data.is_admin then return data.interface and data.interface.problems or {} end
  local system, message = wiretop.get('/system')
  return system and system.problems or { message }
end

local function wrong_interface_notice()
  local wanted, shown = url.param('ifname'), data.interface
  if not (wanted and shown) or wanted == shown.name or wanted == shown.label or tonumber(wanted) == shown.id then
    return
  end
  if list.find(shown.sources, function(source) return wanted:find(source.endpoint, 1, true) end) then return end
  return 'There is no interface called ' .. wanted .. '. This page shows ' .. data.interface_title(shown) .. '.'
end

--- The data of templates/frame/banner.html: what is wrong with the pipeline, or with this request.
function frame.banner(notice)
  local problems = current_problems()
  return {
    problems = list.first(problems, MAX_BANNER_PROBLEMS),
    is_admin = data.is_admin,
    more = #problems - MAX_BANNER_PROBLEMS,
    missing = data.interface and data.interface.partial and table.concat(data.interface.missing, ', '),
    paused = data.interface and data.interface.paused,
    notice = notice or wrong_interface_notice(),
    url = url,
  }
end

--- The data of templates/frame/status.html. `updates` is {page, live, every}: the address that renders the page again,
--- whether to ask it unprompted, and the seconds between two updates. Otherwise only the frame is kept up to date.
function frame.status(updates)
  return {
    page = updates.page,
    source = updates.live and updates.page or url.page('frame_status'),
    every = updates.every or 1,
    running = data.has_rates(),
    items = folder.build('footer', data.interface),
  }
end

return frame
