bioeth_module(attack HOT LINKS bioeth_genomics bioeth_privacy bioeth_svg)
