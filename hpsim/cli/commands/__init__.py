"""Simulate heat-pump plants whose source freezes. Try: hpsim run r107-standard"""
