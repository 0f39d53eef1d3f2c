-- The strip of tabs that joins the alert pages.
local data = require 'ui.data'
local list = require 'ui.list'
local parts = require 'ui.parts'
local url = require 'ui.url'

local sections = {}

local PAGES = {
  { 'show_alerts', 'Alerts' }, { 'admin/alert_rules', 'Rules' }, { 'admin/alert_mutes', 'Mutes' }, { 'admin/alert_delivery', 'Delivery' },
}

function sections.tabs()
  return data.is_admin and parts.tabs('Alert pages', list.map(PAGES, function(each)
    return { text = each[2], href = url.page(each[1]), current = each[1] == url.script }
  end)) or nil
end

return sections
