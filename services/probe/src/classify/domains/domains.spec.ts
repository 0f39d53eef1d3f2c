import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { installPath } from '../../../../../libs/runtime/install.js';
import { DomainTable } from './domain-table.js';
import { categoryOfProtocol, knownServices, serviceOfDomain } from './index.js';

describe('the service of a host name', () => {
  it.each([
    ['netflix.com', 'NetFlix'],
    ['a.b.NFLXVIDEO.net.', 'NetFlix'],
    ['www.google.com', 'Google'],
    ['mail.google.com', 'GMail'],
    ['www.google.co.uk', 'Google'],
    ['maps.google.de', 'GoogleMaps'],
    ['p12-buy.itunes.apple.com', 'AppleStore'],
    ['init.itunes.apple.com', 'AppleiTunes'],
    ['video.fabc1-1.fna.fbcdn.net', 'FbookReelStory'],
    ['scontent.fabc1-1.fna.fbcdn.net', 'Facebook'],
    ['myvideo.fabc1-1.fna.fbcdn.net', 'Facebook'],
    ['atv-ps.amazon.co.jp', 'AmazonVideo'],
  ])('%s is %s', (name, app) => expect(serviceOfDomain(name)?.app).toBe(app));

  it.each([
    'notnetflix.com',
    'netflix.com.example.org',
    'google.example.de',
    'google.evil',
    'google.*',
    'com',
    '.',
    '',
    'constructor',
  ])('"%s" has none', (name) => expect(serviceOfDomain(name)).toBeNull());

  it('is none under an unlisted domain, whatever precedes it', () => {
    const names = fc.oneof(fc.string({ unit: 'binary' }), fc.domain());
    fc.assert(
      fc.property(names, (name) => serviceOfDomain(`${name}.example.org`) === null),
      { seed: 7 },
    );
  });
});

describe('the list of service domains', () => {
  const entries = readFileSync(installPath('data', 'service-domains.txt'), 'utf8')
    .split('\n')
    .filter((line) => /^[^#[]/.test(line))
    .flatMap((line) => line.split(' '));

  it('holds each domain once, well formed', () => {
    expect(entries.filter((entry, i) => entries.indexOf(entry) !== i)).toEqual([]);
    expect(entries.filter((entry) => !/^[a-z0-9*-]+(\.[a-z0-9*-]+)+$/.test(entry))).toEqual([]);
  });

  it('gives a service the category that its protocol has', () => {
    expect(knownServices().filter(({ app, category }) => categoryOfProtocol(app) !== category)).toEqual([]);
    expect(categoryOfProtocol('NoSuchThing')).toBeNull();
  });

  it('names the line that is out of place', () => {
    expect(() => new DomainTable('example.org\n')).toThrow('at: example.org');
    expect(() => new DomainTable('[A] Web\na.org\n[B]\n')).toThrow('at: [B]');
  });
});
