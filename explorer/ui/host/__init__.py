"""What a feature registers with: commands, the sidebar, the map and the file dialogs."""
