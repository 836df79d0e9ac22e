foreach name : command_names
  install_man('dzfs-@0@.1'.format(name))
endforeach
install_man('dzfs.1', 'dzfs-cc.1', 'libdzfs.3', 'dzfs.5', 'dzfs-script.5')
install_man('fsck.dzfs.8', 'mkfs.dzfs.8', 'mount.dzfs.8')
