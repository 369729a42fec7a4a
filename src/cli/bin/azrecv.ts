#!/usr/bin/env node
import { main } from '../main.js';

void main(['recv', ...process.argv.slice(2)]);
