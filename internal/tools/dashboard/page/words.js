const brief = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

export const count = (n) => brief.format(Math.round(n));
export const exact = (n) => n.toLocaleString('en');
export const counted = (n, noun) => `${exact(n)} ${noun}${n === 1 ? '' : 's'}`;
export const bytes = (n) => (n < 2 ** 30 ? `${Math.round(n / 2 ** 20)} MiB` : `${(n / 2 ** 30).toFixed(1)} GiB`);

// It rounds down, so that it shows 100% only when all is refuted.
export const percent = (share) => `${(Math.floor(share * 1e4) / 100).toFixed(2)}%`;

export function duration(seconds) {
  const s = Math.floor(seconds), m = Math.floor(s / 60), h = Math.floor(m / 60);
  const pair = (large, small, unit) => (small > 0 ? `${large} ${small} ${unit}` : large);
  if (h >= 24) return pair(`${Math.floor(h / 24)} d`, h % 24, 'h');
  if (h > 0) return pair(`${h} h`, m % 60, 'min');
  return m > 0 ? pair(`${m} min`, s % 60, 's') : `${s} s`;
}
