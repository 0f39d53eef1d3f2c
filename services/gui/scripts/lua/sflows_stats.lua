-- The flows that name a process.
local data = require 'ui.data'
local filter = require 'ui.filter'
local processes = require 'ui.activity.processes'
local url = require 'ui.url'

processes.show(function()
  return (processes.flows(filter.all({
    processes.ANY,
    filter.test('host', data.host_key()),
    filter.test('process', url.param('name')),
    filter.test('user', url.param('user')),
    filter.test('pid', url.integer('pid', 0, 2 ^ 32)),
  })))
end)
