; The per-user installer. build_windows.py defines VERSION, FROZEN, KILOBYTES, REMOVALS, ICON, OUT, TARGET and SIGNED.

Target ${TARGET}
SetCompressor /SOLID lzma
SetCompressorDictSize 64 ; large enough to see that the two programs are nearly the same
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include WordFunc.nsh

!define NAME "HSIP Desktop"
!define PUBLISHER "The HSIP Desktop contributors"
!define PROGRAM "$INSTDIR\hsip-desktop.exe"
!define FILE_TYPE "HSIPDesktop.Project"
!define CLASSES "Software\Classes"
!define APP_ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\HSIPDesktop"

; Exit statuses, as docs/installing.md lists them
!define STATUS_CANNOT_WRITE 2
!define STATUS_IN_USE 3
!define STATUS_UNSUPPORTED 4

Name "${NAME}"
OutFile "${OUT}"
BrandingText "${NAME} ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\${NAME}"
InstallDirRegKey HKCU "${APP_ENTRY}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "${NAME}"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey FileDescription "${NAME} Setup"
VIAddVersionKey CompanyName "${PUBLISHER}"
VIAddVersionKey LegalCopyright "${PUBLISHER}. MIT license."

!ifdef SIGNED
  !uninstfinalize '$%HSIP_SIGN_COMMAND% "%1"' = 0
  !finalize '$%HSIP_SIGN_COMMAND% "%1"' = 0
!endif

Var Earlier ; the folder of the version that is installed now, if there is one

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEFINISHPAGE_BITMAP "side.bmp"
!define MUI_WELCOMEPAGE_TEXT "This installs ${NAME} ${VERSION} for you alone, and needs no administrator.$\n$\n\
  If you have another version, it is replaced. Your projects and preferences stay as they are.$\n$\n\
  ${NAME} is free software under the MIT license."
!insertmacro MUI_PAGE_WELCOME
!define MUI_PAGE_CUSTOMFUNCTION_PRE SkipWhenUpgrading
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TEXT "${NAME} is in the Start menu. A .hsip project opens when you double-click it."
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!define MUI_FINISHPAGE_RUN_TEXT "Open ${NAME} now"
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "${NAME} will be removed. Your projects and preferences stay where they are."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Refuse status text
  MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
  SetErrorLevel ${status}
  Quit
!macroend

; Windows lets nobody write to a program that is running. Ending it from here could lose a planner's work.
!macro WaitUntilClosed program
  ${DoWhile} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
        "${NAME} is open. Save your work, close it, and choose Retry." /SD IDCANCEL IDRETRY`
      SetErrorLevel ${STATUS_IN_USE}
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro WaitUntilUnused folder
  !insertmacro WaitUntilClosed "${folder}\hsip-desktop.exe"
  !insertmacro WaitUntilClosed "${folder}\hsip.exe"
!macroend

Function .onInit
  ReadRegStr $0 HKLM "SYSTEM\CurrentControlSet\Control\Session Manager\Environment" PROCESSOR_ARCHITECTURE
  ${IfNot} ${AtLeastWin10}
  ${OrIf} $0 == "x86"
    !insertmacro Refuse ${STATUS_UNSUPPORTED} "${NAME} needs 64-bit Windows 10 or later."
  ${EndIf}
  Call RequireFolderAskedFor
  ReadRegStr $Earlier HKCU "${APP_ENTRY}" InstallLocation
  ${IfNot} ${FileExists} "$Earlier\uninstall.exe"
    StrCpy $Earlier ""
  ${EndIf}
FunctionEnd

; Left alone, NSIS ignores a /D that it cannot use, and installs in the usual folder.
Function RequireFolderAskedFor
  System::Call "kernel32::GetCommandLine() t .r0"
  ClearErrors
  ${WordFind} $0 "/D=" "E+1}" $1
  ${IfNot} ${Errors}
    StrCpy $2 $INSTDIR
    StrCpy $INSTDIR $1
    ${If} $INSTDIR != $2
      !insertmacro Refuse ${STATUS_CANNOT_WRITE} "Setup cannot use $1. Give /D last, as a whole path with no quotes."
    ${EndIf}
  ${EndIf}
FunctionEnd

Function SkipWhenUpgrading
  ${If} $Earlier != ""
    Abort
  ${EndIf}
FunctionEnd

Function RequireWritableFolder
  CreateDirectory "$INSTDIR"
  ClearErrors
  GetTempFileName $0 "$INSTDIR"
  ${If} ${Errors}
    !insertmacro Refuse ${STATUS_CANNOT_WRITE} "You cannot write to $INSTDIR. Run Setup again, and choose another folder."
  ${EndIf}
  SetDetailsPrint none
  Delete $0
  SetDetailsPrint lastused
FunctionEnd

; A library left from the earlier version could be loaded in place of a new one.
Function RemoveEarlierFiles
  DetailPrint "Removing the earlier version"
  ExecWait '"$Earlier\uninstall.exe" /S /FILESONLY _?=$Earlier' ; with _?= it runs in place, and can be waited for
  Delete "$Earlier\uninstall.exe"
  RMDir "$Earlier"
FunctionEnd

Function Register
  CreateShortcut "$SMPROGRAMS\${NAME}.lnk" "${PROGRAM}" "" "" "" "" "" "Plan a multi-year highway safety program"

  WriteRegStr HKCU "${CLASSES}\.hsip" "" "${FILE_TYPE}"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "${NAME} project"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" '"${PROGRAM}",0'
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"${PROGRAM}" "%1"'
  ${RefreshShellIcons}

  WriteRegStr HKCU "${APP_ENTRY}" DisplayName "${NAME}"
  WriteRegStr HKCU "${APP_ENTRY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${APP_ENTRY}" DisplayIcon '"${PROGRAM}",0'
  WriteRegStr HKCU "${APP_ENTRY}" Publisher "${PUBLISHER}"
  WriteRegStr HKCU "${APP_ENTRY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${APP_ENTRY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${APP_ENTRY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${APP_ENTRY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${APP_ENTRY}" NoModify 1
  WriteRegDWORD HKCU "${APP_ENTRY}" NoRepair 1
FunctionEnd

Section Install
  Call RequireWritableFolder
  !insertmacro WaitUntilUnused "$INSTDIR"
  ${If} $Earlier != ""
    !insertmacro WaitUntilUnused "$Earlier"
    Call RemoveEarlierFiles
  ${EndIf}
  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  File /r "${FROZEN}\*"
  Call Register
SectionEnd

Function un.Unregister
  Delete "$SMPROGRAMS\${NAME}.lnk"
  ReadRegStr $0 HKCU "${CLASSES}\.hsip" ""
  ${If} $0 == "${FILE_TYPE}"
    DeleteRegKey HKCU "${CLASSES}\.hsip"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
  DeleteRegKey HKCU "${APP_ENTRY}"
  ${RefreshShellIcons}
FunctionEnd

Section Uninstall
  !insertmacro WaitUntilUnused "$INSTDIR"
  !include "${REMOVALS}"
  ; An upgrade keeps the shortcut, so that the program stays pinned where the planner pinned it.
  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 "/FILESONLY" $1
  ${If} ${Errors}
    Call un.Unregister
  ${EndIf}
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
SectionEnd
