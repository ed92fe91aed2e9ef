"""Takes the place of PyInstaller's hook. Plugins that are dropped here never drag in their libraries, such as GTK."""

from PyInstaller.utils.hooks.qt import add_qt6_dependencies

from tools.bundle.contents import is_wanted_plugin

hiddenimports, plugins, datas = add_qt6_dependencies(__file__)
binaries = [(source, folder) for source, folder in plugins if is_wanted_plugin(source)]
