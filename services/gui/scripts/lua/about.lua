local data = require 'ui.data'
local format = require 'ui.format'
local page = require 'ui.page'
local parts = require 'ui.parts'
local url = require 'ui.url'

local SHORTCUTS = {
  { '/', 'Search for a host' },
  { 'f', 'Filter the table' },
  { '[ and ]', 'Previous and next page of the table' },
  { 'p', 'Pause or resume updates' },
  { 'i', 'Switch interface' },
  { 't', 'Light or dark' },
  { 'Esc', 'Close a menu' },
}

page.show({
  title = 'About wiretop',
  interface = false,
  build = function()
    local about = data.get('/about')
    return {
      subtitle = 'A network traffic monitor: live hosts, flows and applications, with exact counts and searchable history',
      parts.columns({
        parts.panel({
          title = 'This installation',
          parts.facts({
            { 'Version', about.version },
            { 'Licence', about.license },
            { 'Runs on', 'Node.js ' .. about.node .. ', ' .. about.platform },
            { 'Up for', format.duration(about.uptime) },
            { 'Login', about.loginDisabled and parts.tag('turned off', 'warn') or 'Required' },
            {
              'Reference',
              { parts.link('REST API', url.page('api_docs')), '· ', parts.link('Filters', url.page('filter_help')) },
            },
          }),
        }),
        parts.panel({
          title = 'Keyboard shortcuts',
          parts.facts(SHORTCUTS),
        }),
      }),
      parts.panel({
        title = 'Built with',
        parts.facts({
          {
            'Services',
            'NestJS, Redis, ZeroMQ, SQLite, libpcap and the fengari Lua engine; nDPI where it is installed',
          },
          { 'Pages', 'Bootstrap and its icons, Apache ECharts, Idiomorph and the Inter typeface' },
        }),
      }),
      parts.panel({
        title = 'Data',
        parts.facts({
          { 'Countries', 'ip-location-db, from the statistics of the Number Resource Organization (nro.net), under CC BY 4.0' },
          { 'Autonomous systems', 'ip-location-db, from nro.net, routeviews.org and DB-IP.com, under CC BY 4.0' },
          { 'MAC vendors', 'The registry of the IEEE, through oui-data' },
          { 'Map', 'Natural Earth, through world-atlas' },
        }),
      }),
    }
  end,
})
