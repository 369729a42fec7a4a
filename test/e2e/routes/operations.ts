export default { 'GET /metrics': 'operator admin', 'POST requests/resolve-restored': 'operator admin' };
