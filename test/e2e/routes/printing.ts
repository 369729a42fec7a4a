const STAFF = 'operator admin';

export default {
  'POST entries/{id}/print': STAFF,
  'POST requests/{id}/resume': STAFF,
  'POST requests/{id}/test-print': STAFF,
  ...Object.fromEntries(['subscribers', 'entries', 'terminals'].map((name) => [`GET listings/${name}`, STAFF])),
};
