local format = require 'ui.format'
local parts = require 'ui.parts'
local url = require 'ui.url'

local function figure(value, label, tone)
  return { part = 'status_figure', value = value, label = label, href = url.page('historical'), tone = tone }
end

return {
  order = 50,
  visible = function(summary) return summary ~= nil and summary.load ~= nil end,
  build = function(summary)
    local load = summary.load
    if load.state == 'empty' then return parts.link('Load an interval', url.page('historical')) end
    local loader = require 'ui.history.loader'
    local is_loading = load.state == 'loading'
    return {
      part = 'load_status',
      is_loading and { part = 'progress', done = loader.files_done(load), total = math.max(1, load.totalFiles), label = 'Files read' }
        or loader.state_tag(load),
      figure(format.count(load.flows), 'flows loaded'),
      figure(format.count(load.loadedFiles) .. ' of ' .. format.count(load.totalFiles), 'files', 'wide-only'),
      load.missingFiles > 0 and figure(format.count(load.missingFiles), 'missing', 'tag warn'),
      #load.corruptFiles > 0 and figure(format.count(#load.corruptFiles), 'corrupt', 'tag bad'),
      is_loading and loader.cancel_button(),
    }
  end,
}
